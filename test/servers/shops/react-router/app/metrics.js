// React Router runs middleware only for a URL that has a route.
export const loader = () => new Response(null, { status: 404 });
