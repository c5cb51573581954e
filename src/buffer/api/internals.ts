// Keys under which public objects hold their insides. They are not exported from the package.
export const ROPE: unique symbol = Symbol('rope');
export const CURSOR: unique symbol = Symbol('cursor');
export const ENGINE: unique symbol = Symbol('engine');
export const PLUGINS: unique symbol = Symbol('plugins');
export const PLAN: unique symbol = Symbol('plan');
