import type { ComponentType, ReactNode } from 'react';

// The Next.js shop shares these components, and gives them next/link and next/image instead.

export type LinkType =
  'a' | ComponentType<{ href: string; className?: string; children: ReactNode }>;

export type ImageType =
  | 'img'
  | ComponentType<{ src: string; alt: string; width: number; height: number; loading?: 'lazy' }>;

export interface Elements {
  Link?: LinkType;
  Image?: ImageType;
}
