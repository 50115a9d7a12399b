const degreesPerKey = 15;
const degreesPerPixel = 0.5;
const keys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Lets the pointer and the arrow keys turn a picture of three dimensions. Its near side follows them.
export function enableTurning(plate, adjust) {
  // The picture lags behind quick moves, so they add up here while it has the focus.
  let ahead;
  let pointer;

  function turn(right, down) {
    const from = ahead ?? { azimuth: Number(plate.dataset.azimuth), elevation: Number(plate.dataset.elevation) };
    const azimuth = (from.azimuth - right) % 360;
    const elevation = Math.min(Math.max(from.elevation + down, -90), 90);
    ahead = { azimuth, elevation };
    const angles = Object.entries(ahead);
    adjust(plate, (address) => {
      const turned = new URL(address);
      for (const [name, degrees] of angles) turned.searchParams.set(name, Math.round(degrees));
      return turned;
    });
  }

  plate.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [right, down] = keys[event.key];
    turn(right * degreesPerKey, down * degreesPerKey);
  });
  plate.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pointer = event;
    plate.setPointerCapture(event.pointerId);
  });
  plate.addEventListener("pointermove", (event) => {
    if (pointer?.pointerId !== event.pointerId) return;
    turn((event.clientX - pointer.clientX) * degreesPerPixel, (event.clientY - pointer.clientY) * degreesPerPixel);
    pointer = event;
  });
  plate.addEventListener("lostpointercapture", () => (pointer = null));
  plate.addEventListener("blur", () => (ahead = null));
}
