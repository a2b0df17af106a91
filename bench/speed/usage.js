// Node loads this file into Tailgate with --import. It writes the process's resource usage to usage.json at exit.
import { writeFileSync } from 'node:fs';

process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));
