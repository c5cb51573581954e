// Gives the manual's pages their titles on the site, and the groups and the order of docs/getting-started.md.
import { readFileSync } from 'node:fs';
import { Converter, PageEvent } from 'typedoc';

const contents = readFileSync(new URL('../docs/getting-started.md', import.meta.url), 'utf8');
const pagesIn = (markdown) => [...markdown.matchAll(/\]\(([\w-]+)\.md\)/g)].map(([, page]) => page);

const groups = new Map([
  ['Start here', ['getting-started', ...pagesIn(contents).filter((page) => page.startsWith('tutorial-'))]],
  ...[...contents.split('## The manual')[1].matchAll(/^\| (.+?) \| (\[.+)/gm)].map(([, group, links]) => [
    group,
    pagesIn(links),
  ]),
]);
const order = [...groups.values()].flat();

export function load(app) {
  // typedoc writes the header's link unchanged on every page, also on those in folders.
  app.renderer.on(PageEvent.END, (page) => {
    const up = '../'.repeat(page.url.split('/').length - 1);
    page.contents = page.contents.replaceAll('href="example/', `href="${up}example/`);
  });

  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    const pages = project.documents.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
    project.childrenIncludingDocuments = [...pages, ...project.children];
    app.options.setValue('groupOrder', [...groups.keys(), '*']);
    for (const page of pages) {
      const group = [...groups.keys()].find((name) => groups.get(name).includes(page.name));
      if (group) page.frontmatter.group = group;
      else app.logger.warn(`Add ${page.name}.md to the table of the manual in docs/getting-started.md.`);
      page.name = /^# (.+)/.exec(page.content[0].text)?.[1] ?? page.name;
    }
  });
}
