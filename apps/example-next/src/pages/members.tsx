// The front page again, behind the proxy.
export { default, getServerSideProps } from './index';
