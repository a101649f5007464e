// Keeps each test file's caches and settings out of the user's folders.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { SCRATCH } from './files';

process.env.PHYSIOBOOK_CACHE = join(SCRATCH, 'cache');
process.env.PHYSIOBOOK_DATA = join(SCRATCH, 'data');
for (const name of ['SYNAPSE_AUTH_TOKEN', 'SYNAPSE_PROFILE', 'PHYSIOBOOK_SERVICE']) delete process.env[name];

afterAll(() => rmSync(SCRATCH, { recursive: true, force: true }));
