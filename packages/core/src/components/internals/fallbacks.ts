// When a component waits for the store, React renders the fallback of the boundary around it, which
// without the cache it would not. What that adds to the head or to a style sheet would stay in the
// page. So the fallback waits too, and React drops it when the content is complete.
import type { ReactNode } from 'react';
import { isObject } from '../../util/guards';
import { getOrAdd } from '../../util/maps';
import { ownComponent } from './own-elements';
import { makeElement } from './react';

/** React's unit of work, as far as we use it. */
interface Task {
  node: ReactNode;
  blockedBoundary: Boundary | null;
}

interface Boundary {
  pendingTasks: number;
  /** React adds the fallback's task to this, once it has been through the content. */
  fallbackAbortableTasks: Set<Task>;
}

interface Hold {
  boundary: Boundary;
  /** How many of its pending tasks wait only for the store. */
  waiting: number;
  isOver: boolean;
  settled(): Promise<void>;
}

const holds = new WeakMap<Boundary, Hold>();

interface HeldProps {
  hold: Hold;
  outer: Hold | undefined;
  fallback: ReactNode;
}

const HeldFallback = ownComponent<HeldProps>('HeldFallback', ({ hold, outer, fallback }) => {
  // Content that waits for anything else has its fallback rendered without the cache too.
  if (hold.isOver || hold.boundary.pendingTasks > hold.waiting) return fallback;
  hold.isOver = true;
  if (outer) outer.waiting += 1;
  throw hold.settled();
});

function holdOf(boundary: Boundary, settled: Hold['settled']): Hold {
  return getOrAdd(holds, boundary, () => {
    const hold: Hold = { boundary, waiting: 0, isOver: false, settled };
    const tasks = boundary.fallbackAbortableTasks;
    tasks.add = (task) => {
      Reflect.deleteProperty(tasks, 'add');
      // Text adds nothing to the page.
      if (isObject(task.node)) {
        const outer = task.blockedBoundary ? holdOf(task.blockedBoundary, settled) : undefined;
        task.node = makeElement(HeldFallback, { hold, outer, fallback: task.node });
      }
      return tasks.add(task);
    };
    return hold;
  });
}

/** Ends the search for a task, if one is under way. */
let endSearch: (() => void) | undefined;

/** React shows nobody its tasks, but it adds each new one to a set. */
function onNextTask(use: (task: Task) => void): void {
  endSearch?.();
  const { prototype } = Set;
  const { add } = prototype;
  endSearch = () => {
    endSearch = undefined;
    Reflect.set(prototype, 'add', add);
  };
  Reflect.set(prototype, 'add', function (this: Set<unknown>, item: unknown): Set<unknown> {
    if (isObject(item) && 'blockedBoundary' in item) {
      endSearch?.();
      use(item as unknown as Task);
    }
    return add.call(this, item);
  });
}

/**
 * Suspends the calling component until `answer` resolves, and keeps the fallbacks above it from
 * being rendered until `settled` does.
 */
export function suspendWithoutFallback(answer: Promise<void>, settled: Hold['settled']): never {
  onNextTask(({ blockedBoundary: boundary }) => {
    if (boundary?.fallbackAbortableTasks) holdOf(boundary, settled).waiting += 1;
  });
  // React calls `then` at once, also where it goes on with the task that it has.
  throw {
    then(onAnswer: () => void, onFailure: () => void): Promise<void> {
      endSearch?.();
      return answer.then(onAnswer, onFailure);
    },
  };
}
