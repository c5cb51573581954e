// What plain `vipbuf` is in a bundle for a page: `vipbuf/browser`, and a stand-in for each name that
// needs Node. Code that is shared with a server can then be bundled, and fails only if it uses one.
import { createBuffer as createBrowserBuffer, check, definePlugin, VipbufError } from '../browser.js';
import type { Plugin, TextBuffer, TextBufferOptions } from '../browser.js';
import { markStandard } from './mark-standard.js';

export * from '../browser.js';

const FOR_FILES = 'Read the text yourself, and pass it to createBuffer({ text }).';
const FOR_STREAMS = 'Read and write the stream yourself, with Replace() and Chunks().';

function refusal(name: string, advice: string = FOR_FILES): () => never {
  // `new` must reach the message too, so this is no arrow function.
  return function (): never {
    throw new VipbufError('NEEDS_NODE', `${name} needs Node, but vipbuf was bundled for a page. ${advice}`);
  };
}

export const checkUnoccupied = /* @__PURE__ */ refusal('checkUnoccupied');
export const commitStagedSaves = /* @__PURE__ */ refusal('commitStagedSaves');
export const discardStagedSave = /* @__PURE__ */ refusal('discardStagedSave');
export const inspectJournals = /* @__PURE__ */ refusal('inspectJournals');
export const LineFile = /* @__PURE__ */ refusal('LineFile');
export const openBytes = /* @__PURE__ */ refusal('openBytes');
export const openFile = /* @__PURE__ */ refusal('openFile');
export const PeekFile = /* @__PURE__ */ refusal('PeekFile');

export const file: Plugin = /* @__PURE__ */ definePlugin({
  name: 'file',
  local: /* @__PURE__ */ refusal('The plugin "file"'),
});

export const streams: Plugin = definePlugin({
  name: 'streams',
  methods: {
    AppendFromStream: async () => refusal('AppendFromStream', FOR_STREAMS)(),
    WriteToStream: async () => refusal('WriteToStream', FOR_STREAMS)(),
    FollowFile: refusal('FollowFile', FOR_STREAMS),
  },
});

function noSandbox(): object {
  const error = new VipbufError(
    'SANDBOX_UNAVAILABLE',
    "vipbuf was bundled for a page, where only DoAsync can run a script, and only with a plugin. Import { sandbox } from 'vipbuf/browser/sandbox', and pass it to createBuffer({ plugins: [sandbox] }).",
  );
  return { ok: false, error, output: '' };
}

/** It leaves the name "sandbox" to the plugin of `vipbuf/browser/sandbox`, which overrides its `DoAsync`. */
export const sandbox: Plugin = definePlugin({
  name: 'noSandbox',
  methods: { Do: noSandbox, DoAsync: async () => noSandbox() },
});

markStandard([sandbox, streams]);

export function createBuffer(options?: TextBufferOptions): TextBuffer {
  const { plugins = [] } = check.options(options, 'The options');
  if (!Array.isArray(plugins)) check.fail('plugins', 'an array', plugins);
  return createBrowserBuffer({ ...options, plugins: [sandbox, streams, ...plugins] });
}
