// The library has no types of its own. These are the parts that the page uses.
declare module 'd3-flame-graph' {
  export interface Frame<Data> {
    data: Data;
    descendants(): Frame<Data>[];
  }
  export interface FlameGraph<Data> {
    (selection: unknown): void;
    width(pixels: number): this;
    cellHeight(pixels: number): this;
    minFrameSize(pixels: number): this;
    transitionDuration(ms: number): this;
    inverted(isRootAtTop: boolean): this;
    sort(byName: boolean): this;
    setLabelHandler(labelOf: (node: { data: Data }) => string): this;
    setDetailsHandler(show: (label: string | null) => void): this;
    onClick(follow: (node: Frame<Data>) => void): this;
    zoomTo(node: Frame<Data>): void;
    setColorMapper(colourOf: (node: { data: Data }) => string): this;
  }
  export default function flamegraph<Data>(): FlameGraph<Data>;
}
