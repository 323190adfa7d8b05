import { createServerFn } from '@tanstack/react-start';
import { getRequest } from '@tanstack/react-start/server';
import { counts, loadProduct } from './catalog.server';
import { loadReviews, nameOf } from './options.server';

export const getProduct = createServerFn().handler(({ data }) => {
  counts.pages += 1;
  return loadProduct(data);
});

export const getName = createServerFn().handler(() => nameOf(getRequest()));

export const getReviews = createServerFn().handler(({ data }) => loadReviews(data));
