import type { Progress } from "#planner";
import { counted, roughly, timeSpan } from "../output/figures.js";
import { clearProgress, showProgress } from "../process/terminal.js";

const MS_BETWEEN_REDRAWS = 250;

/** One line on the terminal that follows a run. It has a clock of its own, since a database may be silent for long. */
export class ProgressLine {
  /** Answers written so far. */
  answers = 0;
  private readonly start = performance.now();
  private latest?: Progress;
  private timer?: NodeJS.Timeout;

  /** The run's option. It is undefined where nobody would see the line, so that such a run pays nothing. */
  readonly onProgress?: (progress: Progress) => void;

  constructor(isWanted: boolean) {
    if (!isWanted || !process.stderr.isTTY) return;
    this.timer = setInterval(() => this.draw(), MS_BETWEEN_REDRAWS).unref();
    this.onProgress = (progress) => {
      this.latest = progress;
      this.draw();
    };
  }

  /** Erases the line for good. */
  readonly end = (): void => {
    clearInterval(this.timer);
    this.timer = undefined;
    clearProgress();
  };

  private draw(): void {
    if (this.timer)
      showProgress(() => progressText((performance.now() - this.start) / 1000, this.latest, this.answers));
  }
}

export function progressText(seconds: number, progress: Progress | undefined, answers: number): string {
  const { work = 0, share = null, secondsLeft = null } = progress ?? {};
  const parts = [
    `running for ${timeSpan(seconds)}`,
    answers > 0 && counted(answers, "answer"),
    share === null ? work > 0 && counted(roughly(work), "step") : `${Math.floor(100 * share)}% done`,
    secondsLeft !== null && `about ${timeSpan(secondsLeft)} left`,
  ];
  return parts.filter(Boolean).join(", ");
}
