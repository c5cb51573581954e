export { atEachCursor } from '../../kit/index.js';
