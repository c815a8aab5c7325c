// Street tiles under the map. Nothing here runs unless the report was written with tiles.

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 19;

/** Shows the tiles that cover `view`. Map units are degrees of Web Mercator, y downwards. */
function showTiles(container, view) {
  const zoom = clamp(Math.round(Math.log2((view.scale * 360) / TILE_PIXELS)), 0, DEEPEST_ZOOM);
  const count = 2 ** zoom;
  const degrees = 360 / count;
  const tileAt = (left, top) => view.toMap(left, top).map((at) => Math.floor((at + 180) / degrees));
  const [[west, north], [east, south]] = [tileAt(0, 0), tileAt(view.width, view.height)];
  const spare = new Map([...container.children].map((image) => [image.dataset.key, image]));
  for (let row = Math.max(north, 0); row <= Math.min(south, count - 1); row++) {
    for (let column = west; column <= east; column++) {
      const key = `${zoom}/${column}/${row}`;
      const image = spare.get(key) ?? container.appendChild(tileImage(key, zoom, column, row));
      const [left, top] = view.toScreen(column * degrees - 180, row * degrees - 180);
      const size = degrees * view.scale + 0.5;
      image.style.cssText = `left: ${left}px; top: ${top}px; width: ${size}px; height: ${size}px`;
      spare.delete(key);
    }
  }
  for (const image of spare.values()) image.remove();
}

function tileImage(key, zoom, column, row) {
  const count = 2 ** zoom;
  const src = plan.map.tiles
    .replaceAll("{z}", zoom)
    .replaceAll("{x}", ((column % count) + count) % count)
    .replaceAll("{y}", row);
  const hide = (event) => (event.target.hidden = true);
  return html("img", { "data-key": key, alt: "", referrerpolicy: "origin", error: hide, src });
}
