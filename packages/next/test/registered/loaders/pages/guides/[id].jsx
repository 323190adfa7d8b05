export default function Built() {
  return <main>built</main>;
}

export const getStaticPaths = () => ({ paths: ['/guides/built'], fallback: false });
export const getStaticProps = () => ({ props: {} });
