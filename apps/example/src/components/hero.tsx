import type { ReactNode } from 'react';

export function Hero({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <section className="hero">
      <h1>{title}</h1>
      {children && <p className="lead">{children}</p>}
    </section>
  );
}
