export default async function revalidate(req, res) {
  await res.revalidate(req.body.path);
  res.json({});
}
