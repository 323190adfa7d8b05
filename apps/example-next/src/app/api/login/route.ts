import { logIn } from '@ssr-cache/example/shop/forms';
import { handleForm } from '../../../forms';

export const POST = (request: Request): Promise<Response> => handleForm(request, logIn);
