// A plain element, but a component. NiceGUI renders anew all that lies in the component around a change,
// so a box tells Vue which of the boxes in it are as they were.
export default {
  props: { element: String },
  render() {
    const children = this.$slots.default?.() ?? [], before = this.boxes;
    this.boxes = new Map();
    for (const child of children.filter((each) => each?.type === this.$.type)) {
      this.boxes.set(child.key, this.$root.elements[child.key]);
      child.children.$stable = before?.get(child.key) === this.boxes.get(child.key);
    }
    return Vue.h(this.element, children);
  },
  beforeCreate() {
    this.boxes = null;
  },
};
