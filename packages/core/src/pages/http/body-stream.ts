export interface BodyListener {
  /** The reader has asked for more. */
  onPull?(): void;
  onChunk?(chunk: Uint8Array): void;
  /** Called once. */
  onEnd(how: 'ended' | 'failed' | 'cancelled'): void;
}

/** Passes `body` on as it is read. Unlike `tee()`, that keeps back-pressure and cancellation. */
export function followBody(
  body: ReadableStream<Uint8Array>,
  listener: BodyListener,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let isCancelled = false;
  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(controller) {
      listener.onPull?.();
      const next = await reader.read().catch((error: unknown) => {
        if (!isCancelled) listener.onEnd('failed');
        throw error;
      });
      if (isCancelled) return;
      if (next.done) {
        listener.onEnd('ended');
        controller.close();
      } else {
        listener.onChunk?.(next.value);
        controller.enqueue(next.value);
      }
    },
    cancel(reason) {
      isCancelled = true;
      listener.onEnd('cancelled');
      return reader.cancel(reason);
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** Reads a body that no client waits for. It rejects if that fails, or once `signal` aborts. */
export function drain(body: ReadableStream | null, signal?: AbortSignal): Promise<void> {
  return body?.pipeTo(new WritableStream(), { signal }) ?? Promise.resolve();
}

/** Tells the code that writes `body` that nobody will read it. */
export function discard(body: ReadableStream | null): void {
  body?.cancel().catch(() => {});
}
