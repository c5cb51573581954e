/** A node of a binary tree. */
interface Linked<Node> {
  left: Node | undefined;
  right: Node | undefined;
  parent: Node | undefined;
}

/**
 * Swaps a node with its parent, and keeps the order of the tree. The caller makes the grandparent, or the root,
 * point at the node. Returns the subtree that moved from one to the other.
 *
 *         parent          node
 *         /    \          /  \
 *      node     c   ->   a   parent
 *      /  \                  /    \
 *     a   inner           inner    c
 */
export function rotateUp<Node extends Linked<Node>>(node: Node, parent: Node): Node | undefined {
  const isLeft = parent.left === node;
  const inner = isLeft ? node.right : node.left;
  if (isLeft) {
    parent.left = inner;
    node.right = parent;
  } else {
    parent.right = inner;
    node.left = parent;
  }
  if (inner) inner.parent = parent;
  node.parent = parent.parent;
  parent.parent = node;
  return inner;
}
