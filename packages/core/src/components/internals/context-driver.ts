// How `deep` keys a library's context, and repeats the writes to it.
import type { AnyContext, Element } from './react';

export type AnyObject = Record<string, unknown>;

/** A `<style>` element that stands where its writer was. */
export interface StyleTag {
  attributes: Record<string, string | undefined>;
  css: string;
}

/** One write to a style sheet. */
export interface Write {
  /** JSON, which `apply` takes. */
  op: unknown;
  /** Doing it a second time changes nothing. */
  isIdempotent: boolean;
  /** The name that `lookUp` finds from now on. */
  provides?: string;
  /** `apply` may give a tag, and that is all that the writer renders. */
  hasTag?: boolean;
}

/** Where a stand-in tells what is done with it. */
export interface Log {
  /** The component that is being recorded. Without one, a stand-in acts as the value itself. */
  readonly element: Element | undefined;
  /** In a trial, no write may reach the real sheet. */
  readonly isTrial: boolean;
  /** The markup depends on this field, which `key` will be given. */
  read(field: string): void;
  write(write: Write): void;
  /** The markup holds only while `lookUp` gives `found` for this name. */
  need(name: string, found: string | null): void;
  /** Makes a reader of the component. */
  refuse(): void;
  /** Refuses, unless `isRight` holds once the component has returned. */
  expect(isRight: (output: unknown) => boolean): void;
}

export interface ContextDriver {
  matches(context: AnyContext, value: AnyObject): boolean;
  /** Stands for the value and the fields that were read of it. `undefined` makes a reader. */
  key(value: AnyObject, fields: readonly string[]): string | undefined;
  /** What recorded components get for the value. Whatever it does not know, it must refuse. */
  standIn?(value: AnyObject, log: Log): object;
  /** True if this element reads the context, but its markup cannot depend on it. */
  ignores?(element: Element): boolean;
  /** Does a recorded write again, on this request's sheet. */
  apply?(value: AnyObject, op: unknown): StyleTag | undefined;
  lookUp?(value: AnyObject, name: string): string | null;
  /** If `element` is one of the library's own, which of its two context reads is the theme. */
  themeRead?(element: Element): number | undefined;
}

/** One way in which a context was read. */
export interface ContextUse {
  context: AnyContext;
  /** Absent for plain data, and for the app's own `select`. */
  driver?: ContextDriver;
  /** Those that the driver was told of. */
  fields?: readonly string[];
}
