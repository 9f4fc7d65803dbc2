this.onload = null;
const frames = JSON.parse(this.dataset.frames);
frames[0].src = this.src;
const caption = this.parentNode.querySelector('p');
const name = document.createElement('span');
const slider = Object.assign(document.createElement('input'), {type: 'range', min: 0, max: frames.length - 1, value: 0});
slider.style.cssText = 'width:20em;max-width:60%;margin-right:1em;vertical-align:middle';
slider.setAttribute('aria-label', this.dataset.name);
slider.setAttribute('data-lm-suppress-shortcuts', '');
slider.oninput = () => {
  const frame = frames[slider.value];
  this.src = frame.src;
  this.alt = frame.alt;
  name.textContent = frame.name;
  slider.setAttribute('aria-valuetext', frame.name);
};
caption.replaceChildren(slider, name);
slider.oninput();
