export function POST(request) {
  const location = request.nextUrl.searchParams.get('to');
  return new Response(null, { status: 303, headers: { location } });
}
