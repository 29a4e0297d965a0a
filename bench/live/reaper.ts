// A bench that is killed cannot end its children. So a small process of its own does, when its pipe from the bench closes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Where there are process groups, a child leads its own, and the negative id reaches its children too. */
export const HAS_GROUPS = process.platform !== 'win32';

const SCRIPT = `let told = '';
process.stdin.on('data', (text) => (told += text)).on('close', () => {
  const id = Number(told.trim().split('\\n').pop());
  if (id) try { process.kill(id, 'SIGKILL'); } catch {}
});`;

export interface Reaper {
  /** The one process to kill if the bench dies; undefined once it has ended. */
  watch(pid: number | undefined): void;
  close(): Promise<void>;
}

export function startReaper(): Reaper {
  const reaper = spawn(process.execPath, ['-e', SCRIPT], {
    detached: true,
    env: { ...process.env, NODE_OPTIONS: '' },
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  });
  const ended = once(reaper, 'close').catch(() => {});
  reaper.stdin.on('error', () => {});
  return {
    watch: (pid) => void reaper.stdin.write(`${pid === undefined ? 0 : killTarget(pid)}\n`),
    async close() {
      reaper.stdin.end();
      await ended;
    },
  };
}

export function killTarget(pid: number): number {
  return HAS_GROUPS ? -pid : pid;
}
