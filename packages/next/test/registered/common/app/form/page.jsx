import { save } from '../../lib/actions';

export default function Form() {
  return <form action={save} />;
}
