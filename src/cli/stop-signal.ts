const STOP_SIGNALS = ["SIGTERM", "SIGINT"] as const;

/** After the first signal a second is no longer caught, and so ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((done) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      done();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}
