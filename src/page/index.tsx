import 'uplot/dist/uPlot.min.css';
import './page.css';
import { render } from 'preact';
import type { DashboardData, PageData } from '../explore/page.js';
import { App } from './app.js';
import { Dashboard } from './dashboard.js';

async function start(): Promise<void> {
  const packed = atob(document.getElementById('data')?.textContent ?? '');
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < packed.length; at++) bytes[at] = packed.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const data = (await new Response(stream).json()) as PageData | DashboardData;
  const page = document.getElementById('page');
  // The element has so far held the static summary, which needs no script.
  page?.replaceChildren();
  if (page) render('besides' in data ? <Dashboard data={data} /> : <App data={data} />, page);
}

void start();
