// A plain element, but a component: NiceGUI renders anew all that lies in the component around a change.
export default {
  props: { element: String },
  render() {
    return Vue.h(this.element, this.$slots.default?.());
  },
};
