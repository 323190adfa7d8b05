export default function Layout({ children, dialog }) {
  return (
    <div>
      {children}
      {dialog}
    </div>
  );
}
