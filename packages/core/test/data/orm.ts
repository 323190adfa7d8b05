// The classes that Prisma and Mongoose put in their rows, and one with private fields.
import { ObjectId } from 'bson';
import Decimal from 'decimal.js';

export { Decimal, ObjectId };

export class Money {
  #amount;
  #currency;

  constructor(amount, currency) {
    this.#amount = amount;
    this.#currency = currency;
  }

  get parts() {
    return [this.#amount, this.#currency];
  }
}

export const classes = {
  Decimal: { type: Decimal, encode: (value) => value.toJSON(), decode: (text) => Decimal(text) },
  ObjectId: {
    type: ObjectId,
    encode: (id) => id.toHexString(),
    decode: (hex) => new ObjectId(hex),
  },
  Money: { type: Money, encode: (money) => money.parts, decode: ([a, b]) => new Money(a, b) },
};

/** The same, with other functions for `Decimal`. */
export const withDecimal = (changes) => ({
  ...classes,
  Decimal: { ...classes.Decimal, ...changes },
});

export const idOf = (number) => new ObjectId(`${number}`.padStart(24, '0'));

export function fail() {
  throw new Error('Broken');
}
