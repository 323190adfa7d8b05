import { describeBuild } from './suites/build';
import { Project } from './support/project';

describeBuild(new Project('turbopack'));
