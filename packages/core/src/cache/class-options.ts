import type { ClassOption, Classes, ListedClass } from '../keys/classes';
import { plainTypeOf } from '../keys/key-of';
import { rejectUnknownOptions, setupError } from '../util/errors';
import { isObject } from '../util/guards';
import { isBare } from '../util/views';

function listClass(name: string, option: ClassOption): ListedClass {
  const where = `classes.${name}`;
  if (typeof option !== 'object' || option === null) {
    throw setupError(where, 'must be { type, encode, decode }, with the class as its `type`.');
  }
  rejectUnknownOptions(option, ['type', 'encode', 'decode'], `${where}.`);
  const { type } = option;
  if (typeof (type as unknown) !== 'function' || !isObject(type.prototype)) {
    throw setupError(`${where}.type`, 'must be the class itself, such as Decimal.');
  }
  if (plainTypeOf(type.prototype)) {
    throw setupError(`${where}.type`, 'is stored as it is. Remove it from `classes`.');
  }
  if (typeof option.encode !== 'function') {
    throw setupError(`${where}.encode`, 'must be a function from an instance to plain data.');
  }
  if (typeof option.decode !== 'function') {
    throw setupError(`${where}.decode`, 'must be a function from that plain data to an instance.');
  }
  return {
    name,
    type,
    encode: (value) => option.encode(value),
    decode: (data) => option.decode(data as never),
  };
}

export function resolveClasses(options: Record<string, ClassOption> = {}): Classes {
  if (!isObject(options) || !isBare(options)) {
    throw setupError('classes', 'must be an object, as in { Decimal: { type, encode, decode } }.');
  }
  const classes: ListedClass[] = [];
  for (const [name, option] of Object.entries(options)) {
    const listed = listClass(name, option);
    const twin = classes.find(({ type }) => type === listed.type);
    if (twin) {
      throw setupError(
        `classes.${name}.type`,
        `is listed as ${twin.name} too. Remove one of them.`,
      );
    }
    classes.push(listed);
  }
  return classes;
}
