// The ways in which a macro may use JavaScript's built-in objects without getting hold of one.
//
// These lists say what is allowed. Asking the host's own objects what to forbid would not be safe: an option such
// as --disable-proto, or the host's code, can remove a property there that the sandbox still has.
const set = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

/** Globals that are primitives, or are made anew for each run. */
export const FRESH_GLOBALS: ReadonlySet<string> = set(
  'buffer args undefined NaN Infinity SMART_INDENTATION NO_SMART_INDENTATION',
);

/** Globals and their functions that change nothing when called, and return primitives or new objects. */
export const CALLABLE_GLOBALS: ReadonlySet<string> = set(
  `Array BigInt Boolean Date Error Map Number RegExp Set String
  parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent
  Array.from Array.isArray Date.now Date.parse JSON.parse JSON.stringify
  Math.abs Math.ceil Math.floor Math.max Math.min Math.pow Math.round Math.sign Math.sqrt Math.trunc
  Number.isFinite Number.isInteger Number.isNaN Object.entries Object.fromEntries Object.keys Object.values
  String.fromCharCode String.fromCodePoint console.log console.info console.warn console.error`,
);

/** Properties under which no built-in prototype has an object. Most are fields of the buffer's results. */
export const DATA_PROPERTIES: ReadonlySet<string> = set(
  `length size source flags lastIndex name message code index input groups value done key count
  line character endLine endCharacter text from to start end number exists offset position`,
);

/** Methods that touch only their receiver and their arguments, and hand no built-in object to anyone. */
const METHODS = set(
  `at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match matchAll
  normalize padEnd padStart repeat replace replaceAll search slice split startsWith substr substring
  toLowerCase toUpperCase trim trimEnd trimStart toFixed toString toISOString getTime exec test
  entries every fill filter find findIndex findLast findLastIndex flat flatMap forEach join keys map pop push
  reduce reverse shift some sort splice toReversed toSorted unshift values
  add clear delete get has set next previous select remove getInfo setInfo`,
);

/** The buffer's functions start with a capital letter, and no built-in method does. */
export const isHarmlessMethod = (name: string): boolean => METHODS.has(name) || /^[A-Z]/.test(name);

const ON_EVERY_OBJECT = set(
  'constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf',
);

/** Whether a plain object has nothing by this name unless it is its own. */
export const isNeverInherited = (name: string): boolean =>
  !ON_EVERY_OBJECT.has(name) && !name.startsWith('__');
