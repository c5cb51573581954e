// Makes elements. A child that is a string becomes a text node, so no text is ever read as markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function counted(count, singular, plural = `${singular}s`) {
  return `${count.toLocaleString('en')} ${count === 1 ? singular : plural}`;
}

/** `draw()` calls the painters in the next frame, once however often it is asked, while `root` is in the page. */
export function eachFrame(root) {
  const painters = [];
  let frame;
  return {
    onDraw: (painter) => painters.push(painter),
    draw() {
      frame ??= requestAnimationFrame(() => {
        frame = undefined;
        if (root.isConnected) for (const paint of painters) paint();
      });
    },
  };
}
