export const dynamicParams = false;
export const generateStaticParams = () => [{ id: 'built' }];

export default function Built() {
  return <main>built</main>;
}
