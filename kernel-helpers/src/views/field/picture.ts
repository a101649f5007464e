import { brief } from '../svg/scale';
import { PRINT, picture, shape, stacked, type Shape } from '../svg/shape';
import { colourBar } from './colours';
import { fieldData, layersOf, type Solved } from './data';
import { Scene, tellingTime, type Mark } from './scene';

const SIZE = { width: 520, height: 340 };
const MOST_MARKS = 20_000;

function markShape({ points, colour, width, opacity = 1 }: Mark): Shape {
  const d = `M${points.map((value) => value.toFixed(1)).join(' ')}`;
  return width === undefined
    ? shape('path', { d: `${d}Z`, fill: colour, stroke: colour, 'stroke-width': 0.6, ...(opacity < 1 && { opacity }) })
    : shape('path', { d, fill: 'none', stroke: colour, 'stroke-width': width, 'stroke-linecap': 'round' });
}

/** One frame of a solution, for viewers without the extension. */
export function fieldPicture(solved: Solved): Shape {
  const data = fieldData(solved, 40, 200_000);
  const scene = new Scene(data.outline, layersOf(data));
  const [time, [layer]] = [tellingTime(scene), scene.layers];
  const { marks } = scene.draw({ ...SIZE, layer, time, camera: scene.camera, withRest: true });
  const isDrawn = marks.length <= MOST_MARKS;
  const caption = isDrawn
    ? `${data.outline.time.name}: ${brief(time)} ${data.outline.time.units}`
    : 'The mesh is too large for a saved picture.';
  return stacked([
    picture(SIZE.width, SIZE.height, PRINT, isDrawn ? marks.map(markShape) : []),
    colourBar(layer, SIZE.width, PRINT),
    picture(SIZE.width, 18, PRINT, [shape('text', { x: SIZE.width / 2, y: 12, 'text-anchor': 'middle' }, caption)]),
  ]);
}
