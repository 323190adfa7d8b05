import { ObjectId } from 'bson';
import Decimal from 'decimal.js';

// `serverExternalPackages` names bson alone, so each bundle has a Decimal of its own.
export const classes = {
  ObjectId: { type: ObjectId, encode: String, decode: (hex) => new ObjectId(hex) },
  Decimal: { type: Decimal, encode: String, decode: (text) => new Decimal(text) },
};
