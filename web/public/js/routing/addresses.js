/** @param {string} address What follows the `#`. */
export function parseAddress(address) {
  const [path, ...query] = address.split("?");
  return { path: path.replace(/(.)\/$/, "$1"), params: new URLSearchParams(query.join("?")) };
}

/**
 * Finds the route for a path. One that spells the path out wins over one with `:parameters`.
 * @template {{ path: string }} Route
 * @param {Route[]} routes
 * @param {string} path
 * @returns {{ route: Route, pathParams: Record<string, string> } | undefined}
 */
export function findRoute(routes, path) {
  return routes
    .flatMap((route) => {
      const pathParams = match(route.path.split("/"), path.split("/"));
      return pathParams ? [{ route, pathParams }] : [];
    })
    .sort((a, b) => Object.keys(a.pathParams).length - Object.keys(b.pathParams).length)[0];
}

// Screens put parameters into API paths, so a link must not be able to smuggle in `..`, `%2F` or the like.
const PARAMETER = /^[\w=-]+$/;

/** @param {string[]} pattern @param {string[]} segments */
function match(pattern, segments) {
  if (pattern.length !== segments.length) return null;
  /** @type {Record<string, string>} */
  const pathParams = {};
  for (const [index, part] of pattern.entries()) {
    if (part.startsWith(":") && PARAMETER.test(segments[index])) pathParams[part.slice(1)] = segments[index];
    else if (part !== segments[index] || part.startsWith(":")) return null;
  }
  return pathParams;
}
