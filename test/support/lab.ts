import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { findChromium } from './install';
import { ROOT } from './paths';

/** Starts JupyterLab by the given command, on a free port of the loopback address. */
export async function startLab(command, args, env = {}, options = {}) {
  const flags = ['--no-browser', '--ip=127.0.0.1', '--port=0', '--LabApp.expose_app_in_browser=True'];
  const child = spawn(command, [...args, ...flags], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  let log = '';
  const [, origin, token] = await new Promise((resolve, reject) => {
    const read = (text) => {
      const address = /(http:\/\/127\.0\.0\.1:[1-9]\d*)\/lab\S*\?token=(\w+)/.exec((log += text));
      if (address) resolve(address);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('exit', () => reject(new Error(`JupyterLab did not start:\n${log}`)));
  });
  // Jupyter prints its address just before it listens.
  for (let tries = 0; tries < 300 && !(await fetch(`${origin}/api`).catch(() => false)); tries++) await setTimeout(100);
  return {
    pid: child.pid,
    url: (path = '') => `${origin}/lab${path && `/tree/${path}`}?token=${token}&reset`,
    /** As a terminal does on Ctrl-C. */
    async interrupt() {
      if (child.exitCode !== null || child.signalCode !== null) return;
      process.kill(-child.pid, 'SIGINT');
      await once(child, 'exit');
    },
  };
}

function processTable() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' }).trim().split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .map(([pid, parent, state, ...args]) => ({
      pid: Number(pid),
      parent: Number(parent),
      state,
      command: args.join(' '),
    }));
}

export function descendantsOf(pid, table = processTable()) {
  return table.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, table)]);
}

export const stillRunning = (processes) =>
  processTable().filter(({ pid, state }) => !state.startsWith('Z') && processes.some((other) => other.pid === pid));

export function launchBrowser() {
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath: findChromium(), args });
}

export async function openLab(browser, url, viewport = { width: 1400, height: 1000 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  await page.waitForFunction(() => window.jupyterapp);
  await page.evaluate(() => window.jupyterapp.restored);
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
  return page;
}

export const command = (page, id, args = {}) =>
  page.evaluate(([id, args]) => window.jupyterapp.commands.execute(id, args).then(() => {}), [id, args]);

export async function runAllCells(page) {
  await page.waitForFunction(
    () => window.jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle',
  );
  await command(page, 'notebook:run-all-cells');
}

export async function screenshot(target, name) {
  mkdirSync(join(ROOT, 'test-results'), { recursive: true });
  await target.screenshot({ path: join(ROOT, 'test-results', `${name}.png`) });
}
