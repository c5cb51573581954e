export { checkDoUndo } from './check-do-undo.js';
export { bufferFrom, render } from './drawing.js';
export { matchers } from './matchers.js';
