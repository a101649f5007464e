import type { Camera, Drawing, Look, Mark, Scene } from '../library';
import { drag, element } from '../parts/dom';

const LEAST_DRAG = 4;
const RADIANS_PER_PIXEL = 0.01;
const KEY_TURN = 0.1;
/** Of the nodes this near to a click, in pixels, the one in front is meant. */
const REACH = 9;

type Options = Omit<Look, 'camera' | 'width' | 'height'>;

function paint(pen: CanvasRenderingContext2D, { points, colour, width, opacity = 1 }: Mark): void {
  pen.beginPath();
  for (let i = 0; i < points.length; i += 2) pen.lineTo(points[i], points[i + 1]);
  pen.globalAlpha = opacity;
  pen.fillStyle = pen.strokeStyle = colour;
  // A thin outline closes the seams between faces.
  pen.lineWidth = width ?? 0.7;
  if (width === undefined) {
    pen.closePath();
    pen.fill();
  }
  if (opacity === 1) pen.stroke();
}

/** Draws a scene. A drag turns it, unless it is a sheet, and a click chooses a node. */
export class Stage {
  readonly node = element('canvas', { className: 'pb-stage', role: 'img', tabIndex: 0 });
  chosen = 0;
  private camera: Camera;
  private drawing: Drawing | undefined;
  private request = 0;
  private readonly resizes = new ResizeObserver(() => this.redraw());

  constructor(
    private readonly scene: Scene,
    private readonly options: () => Options,
    private readonly onChoice: () => void,
  ) {
    this.camera = scene.camera;
    this.node.ariaDescription = 'Plus and minus choose the next and the previous node. Arrow keys turn the view.';
    this.node.onpointerdown = (event) => this.startDrag(event);
    this.node.ondblclick = () => this.turnTo(scene.camera);
    this.node.onkeydown = (event) => this.onKey(event);
    this.resizes.observe(this.node);
  }

  get canTurn(): boolean {
    return this.scene.outline.mesh.shape !== 'quadrilateral';
  }

  redraw(): void {
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(() => this.draw());
  }

  dispose(): void {
    cancelAnimationFrame(this.request);
    this.resizes.disconnect();
  }

  private draw(): void {
    const { node, camera } = this;
    const { clientWidth: width, clientHeight: height } = node;
    const pen = node.getContext('2d');
    if (!pen || width === 0) return;
    Object.assign(node, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = 'round';
    this.drawing = this.scene.draw({ ...this.options(), camera, width, height });
    for (const mark of this.drawing.marks) paint(pen, mark);
    const [x, y] = this.drawing.spots[this.chosen];
    pen.globalAlpha = 1;
    for (const [strokeStyle, lineWidth] of [
      ['#000', 4],
      ['#fff', 2],
    ]) {
      Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
      pen.arc(x, y, 6, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  private turnTo(camera: Camera): void {
    if (this.canTurn) this.camera = camera;
    this.redraw();
  }

  private choose(node: number): void {
    this.chosen = node;
    this.onChoice();
    this.redraw();
  }

  private nodeAt({ offsetX, offsetY }: PointerEvent): number {
    const spots = this.drawing?.spots ?? [];
    const distances = spots.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    const isSolid = this.scene.outline.mesh.shape === 'hexahedron';
    const isBetter = (node: number, than: number): boolean =>
      isSolid && Math.max(distances[node], distances[than]) < REACH
        ? spots[node][2] > spots[than][2]
        : distances[node] < distances[than];
    return distances.reduce((best, _, node) => (isBetter(node, best) ? node : best), 0);
  }

  private startDrag(start: PointerEvent): void {
    if (start.button !== 0) return;
    const [{ turn, tilt }, clicked] = [this.camera, this.nodeAt(start)];
    let isDrag = false;
    const onMove = ({ clientX, clientY }: PointerEvent): void => {
      const [across, down] = [clientX - start.clientX, clientY - start.clientY];
      isDrag ||= this.canTurn && Math.hypot(across, down) > LEAST_DRAG;
      if (isDrag) this.turnTo({ turn: turn + across * RADIANS_PER_PIXEL, tilt: tilt + down * RADIANS_PER_PIXEL });
    };
    drag(this.node, start, onMove, () => isDrag || this.choose(clicked));
  }

  private onKey(event: KeyboardEvent): void {
    const { length } = this.scene.outline.mesh.nodes;
    const by = (less: string, more: string): number => Number(event.key === more) - Number(event.key === less);
    const [step, across, down] = [by('-', '+'), by('ArrowLeft', 'ArrowRight'), by('ArrowUp', 'ArrowDown')];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || across || down)) return;
    event.preventDefault();
    if (step) this.choose((this.chosen + step + length) % length);
    else this.turnTo({ turn: this.camera.turn + across * KEY_TURN, tilt: this.camera.tilt + down * KEY_TURN });
  }
}
