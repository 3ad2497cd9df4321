import type { ComponentChildren } from "preact";

interface PictureProps {
  readonly label: string;
  readonly box: readonly [left: number, top: number, width: number, height: number];
  readonly children: ComponentChildren;
}

const SMALLEST_SCALE = 0.66;

/** An SVG that shrinks to fit for as long as its text stays legible, and then scrolls. */
export function Picture({ label, box, children }: PictureProps) {
  const [, , width] = box;
  const style = { maxWidth: `${Math.ceil(width)}px`, minWidth: `${Math.floor(width * SMALLEST_SCALE)}px` };
  return (
    <div class="picture">
      <svg viewBox={box.map((number) => number.toFixed(1)).join(" ")} style={style} aria-label={label}>
        {children}
      </svg>
    </div>
  );
}
