import { describeBuild } from './suites/build';
import { Project } from './support/project';

// Builds are slow, so this one also carries the options that move things.
describeBuild(new Project('webpack', { basePath: '/shop', distDir: 'out', deploymentId: 'blue' }));
