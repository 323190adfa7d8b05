import { cached } from '@ssr-cache/core/react';

const Story = cached(() => <p>Hats since 1900</p>, { name: 'Story' });

export default function About() {
  return <Story />;
}
