export { GET } from '../../../../../src/app/images/[file]/route';
