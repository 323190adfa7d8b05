import { createServerFn } from '@tanstack/react-start';
import { counts, loadProduct } from './catalog.server';
import { loadReviews } from './options.server';

export const getProduct = createServerFn().handler(({ data }) => {
  counts.pages += 1;
  return loadProduct(data);
});

export const getReviews = createServerFn().handler(({ data }) => loadReviews(data));
