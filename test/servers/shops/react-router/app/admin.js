import { administer } from './options.server';

export const loader = ({ request }) => administer(request);
