import { changePrice } from '@ssr-cache/example/shop/forms';
import { handleForm } from '../../../../forms';

export async function POST(
  request: Request,
  context: RouteContext<'/api/price/[id]'>,
): Promise<Response> {
  const { id } = await context.params;
  return handleForm(request, (submission) => changePrice(id, submission));
}
