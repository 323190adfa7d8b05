import { readPlain } from '../../lib/loaders';

export default async function handler(req, res) {
  res.send(`<main>${await readPlain(req.query.id)}</main>`);
}
