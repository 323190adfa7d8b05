/** Passes for a server action, whose form gets a key that stands for its place in the tree. */
export function serverAction() {
  const $$FORM_ACTION = () => ({ name: '$ACTION_ID_1', method: 'POST', data: new FormData() });
  return Object.assign(() => {}, {
    $$FORM_ACTION,
    $$IS_SIGNATURE_EQUAL: () => true,
    bind: serverAction,
  });
}
