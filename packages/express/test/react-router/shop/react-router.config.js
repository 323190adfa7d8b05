export default { prerender: ['/about'] };
