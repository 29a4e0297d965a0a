import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { InputError } from '../../src/errors.js';

const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'msedge',
];
const MAC_APPS = ['Chromium', 'Google Chrome', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = [
  'Chromium/Application/chrome.exe',
  'Google/Chrome/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
];
const PRINT_TIMEOUT = 180_000; // ms

/** Keep a headless browser from calling out or touching the user's profile. */
export const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Chromium, Chrome or Edge: the one that `ILT_CHROMIUM` names, else the first on PATH or in a usual place. */
export function findChromium(env: NodeJS.ProcessEnv = process.env): string | undefined {
  if (env.ILT_CHROMIUM) {
    if (isFile(env.ILT_CHROMIUM)) return env.ILT_CHROMIUM;
    throw new InputError(`ILT_CHROMIUM names ${env.ILT_CHROMIUM}, which is not a file`);
  }
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const windowsRoots = [env.ProgramFiles, env['ProgramFiles(x86)'], env.LOCALAPPDATA].filter(
    (root) => root !== undefined,
  );
  return [
    ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name + suffix))),
    ...MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`),
    ...windowsRoots.flatMap((root) => WINDOWS_PROGRAMS.map((program) => join(root, program))),
  ].find(isFile);
}

/** Prints a local HTML file with a headless browser. */
export async function printToPdf(htmlFile: string, pdfFile: string): Promise<void> {
  const browser = findChromium();
  if (!browser)
    throw new InputError('a PDF needs Chromium, Chrome or Edge: install one, or set ILT_CHROMIUM to its path');
  const profile = mkdtempSync(join(tmpdir(), 'ilt-chromium-'));
  const printed = join(profile, 'page.pdf');
  // Chromium does not start as root with its sandbox on.
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const print = ['--no-pdf-header-footer', '--generate-pdf-document-outline', `--print-to-pdf=${printed}`];
  const args = [
    '--headless',
    ...QUIET_FLAGS,
    ...asRoot,
    `--user-data-dir=${profile}`,
    ...print,
    pathToFileURL(htmlFile).href,
  ];
  try {
    const { stderr } = await promisify(execFile)(browser, args, { timeout: PRINT_TIMEOUT });
    if (!existsSync(printed)) throw new Error(`${browser} made no PDF: ${stderr.trim()}`);
    copyFileSync(printed, pdfFile);
  } finally {
    rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
  }
}
