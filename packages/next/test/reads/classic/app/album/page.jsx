export default function Page() {
  return <main>album</main>;
}
