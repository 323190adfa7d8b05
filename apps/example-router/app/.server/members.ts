import { db } from './database';

export interface Member {
  id: number;
  name: string;
}

const selectOne = db.prepare<[number], Member>('SELECT * FROM members WHERE id = ?');
const upsert = db.prepare<[string], Member>(
  'INSERT INTO members (name) VALUES (?) ON CONFLICT DO UPDATE SET name = name RETURNING *',
);

export function findMember(id: number): Member | undefined {
  return selectOne.get(id);
}

/** A real shop would ask for a password. */
export function findOrAddMember(name: string): Member {
  return upsert.get(name)!;
}
