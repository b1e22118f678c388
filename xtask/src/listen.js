// One player serves every button, so only one clip sounds at a time.
const player = new Audio();
let pressed = null;

function mark(button) {
  pressed?.setAttribute("aria-pressed", false);
  button?.setAttribute("aria-pressed", true);
  pressed = button;
}

player.onended = () => mark(null);
player.onerror = () => {
  mark(null);
  alert(`This browser can't play ${player.src}`);
};

for (const button of document.querySelectorAll("button")) {
  button.onclick = () => {
    if (button === pressed) {
      player.pause();
      mark(null);
    } else {
      player.src = button.dataset.clip;
      // A clip that the next click interrupts isn't a fault, and `onerror` has the rest.
      player.play().catch(() => {});
      mark(button);
    }
  };
}
