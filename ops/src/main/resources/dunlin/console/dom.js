// Builds elements, and updates them in place. Strings only ever become text nodes, so data cannot become markup.

const SVG = 'http://www.w3.org/2000/svg';
const handlersOf = new WeakMap();

/**
 * `h('td.number', {title: 'Size'}, 42)`. The properties are optional: `on...` are handlers, `style` is an object,
 * `key` identifies the element to `patch`, and the rest are attributes. Null, undefined and false are left out.
 */
export const h = (selector, ...rest) => build((tag) => document.createElement(tag), selector, rest);

/** As `h`, for SVG. */
export const svg = (selector, ...rest) => build((tag) => document.createElementNS(SVG, tag), selector, rest);

function build(create, selector, rest) {
  const [tag, ...classes] = selector.split('.');
  const element = create(tag);
  const { class: extra, key, style = {}, ...properties } = rest[0]?.constructor === Object ? rest.shift() : {};
  const handlers = {};
  const className = [...classes, extra].filter(Boolean).join(' ') || null;
  for (const [name, value] of Object.entries({ class: className, 'data-key': key, ...properties })) {
    if (name.startsWith('on')) {
      handlers[name] = value;
    } else if (name.startsWith('aria-') && value != null) {
      element.setAttribute(name, value);
    } else if (isPresent(value)) {
      element.setAttribute(name, value === true ? '' : value);
    }
  }
  Object.entries(style).forEach(([name, value]) => element.style.setProperty(name, value));
  setHandlers(element, handlers);
  element.append(...nodes(rest));
  return element;
}

const isPresent = (value) => value != null && value !== false;

function nodes(children) {
  return children
    .flat(Infinity)
    .filter(isPresent)
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

function setHandlers(element, handlers) {
  Object.keys(handlersOf.get(element) ?? {}).forEach((name) => (element[name] = null));
  handlersOf.set(element, handlers);
  Object.assign(element, handlers);
}

/**
 * Makes the content of `parent` look like `children`, keeping the nodes that are there, and with them the focus, the
 * selection and scroll positions. So a handler must use `event.currentTarget`, not the element that it was built with.
 */
export function patch(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  patchChildren(parent, nodes(children));
  if (focused && focused !== document.activeElement) {
    // It was moved or removed. Without this, the next Tab would start from the top of the page.
    (focused.isConnected ? focused : parent.closest('[tabindex]'))?.focus({ preventScroll: true });
  }
}

const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? ''}`;

function patchChildren(parent, wanted) {
  const spare = Map.groupBy(parent.childNodes, identity);
  const kept = wanted.map((node) => {
    const old = spare.get(identity(node))?.shift();
    return old ? patchNode(old, node) : node;
  });
  [...spare.values()].flat().forEach((node) => node.remove());
  kept.forEach((node, index) => {
    if (parent.childNodes[index] !== node) {
      parent.insertBefore(node, parent.childNodes[index] ?? null);
    }
  });
}

function patchNode(old, fresh) {
  if (old instanceof Text) {
    if (old.data !== fresh.data) {
      old.data = fresh.data;
    }
    return old;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === 'style') {
      // The content security policy forbids the attribute, but not the object behind it.
      old.style.cssText = fresh.style.cssText;
    } else if (value === null) {
      old.removeAttribute(name);
    } else if (value !== old.getAttribute(name)) {
      old.setAttribute(name, value);
    }
  }
  setHandlers(old, handlersOf.get(fresh) ?? {});
  patchChildren(old, [...fresh.childNodes]);
  return old;
}
