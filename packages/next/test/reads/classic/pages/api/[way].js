import { whoIn } from '../../lib/old-ways';

export default function handler(req, res) {
  res.send(`<main>${whoIn(req.query.way, req)}</main>`);
}
