// Packs the page's code and its data into one HTML file, which needs no network.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { h, type VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { readText } from '../common/files.js';
import { installationFolder } from '../common/installation.js';
import type { DashboardData, PageData } from '../explore/page.js';

/** Returns the page. `summary` stands in it until its script has started. */
export function pageOf(title: string, data: PageData | DashboardData, summary: VNode): string {
  const [script = '', style = ''] = ['js', 'css'].map((ending) =>
    readText(path.join(installationFolder(), 'dist', 'page', `index.${ending}`)),
  );
  // The data is base64, so that no name in it can close the script element.
  const packed = gzipSync(JSON.stringify(data)).toString('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`;
  const raw = (tag: string, text: string, attributes = {}): VNode =>
    h(tag, { ...attributes, dangerouslySetInnerHTML: { __html: text } }) as VNode;
  const page = h(
    'html',
    { lang: 'en' },
    h(
      'head',
      null,
      h('meta', { charset: 'utf-8' }),
      h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
      h('meta', { 'http-equiv': 'Content-Security-Policy', content: policy }),
      h('title', null, `Tailgate: ${title}`),
      h('link', { rel: 'icon', href: 'data:,' }),
      raw('style', style),
    ),
    h(
      'body',
      null,
      h('div', { id: 'page' }, summary),
      raw('script', packed, { id: 'data', type: 'text/plain' }),
      raw('script', script),
    ),
  );
  return `<!doctype html>\n${renderToString(page)}\n`;
}
