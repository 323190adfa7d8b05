import * as Router from 'react-router';

/** `reactContexts` for React Router, as apps have written them for the first release. */
export const ROUTER_RECIPE = [
  {
    context: Router.UNSAFE_NavigationContext,
    name: 'router-navigation',
    select: (value) => value?.basename,
  },
  {
    context: Router.UNSAFE_LocationContext,
    name: 'router-location',
    select: (value) => value?.location,
  },
  {
    context: Router.UNSAFE_RouteContext,
    name: 'router-route',
    select: (value) => value.matches.map(({ route, ...match }) => [route.path, match]),
  },
];
