// A table on AG Grid. It changes nothing itself: an edit is a request, and the server answers with new rows.
import * as Ag from "nicegui-aggrid";
import { CellRange } from "/static/cell_range.js";

Ag.ModuleRegistry.registerModules([Ag.AllCommunityModule]);
const theme = Ag.themeQuartz.withParams({
  fontFamily: "inherit", fontSize: 13, headerFontSize: 12, spacing: 4, cellHorizontalPadding: 8, rowHeight: 26, headerHeight: 36,
  wrapperBorder: false, wrapperBorderRadius: 0, accentColor: "#1f5c8b", foregroundColor: "#22303c",
  headerBackgroundColor: "#f7f8f9", selectedRowBackgroundColor: "#fff8dc", columnBorder: { color: "#eef0f2" },
});
const LOOKALIKES = { ø: "o", ł: "l", đ: "d", ð: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss" };
const folded = (text) =>
  `${text ?? ""}`.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/[øłđðıæœß]/g, (letter) => LOOKALIKES[letter]);
const figure = (value, { places, grouped }) =>
  value.toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places, useGrouping: grouped || Math.abs(value) >= 1e5 });
const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);

function definition(column, index, rows, range) {
  const { title, unit, absent, editable, choices } = column, numeric = unit !== undefined;
  const written = (value) => (numeric && typeof value === "number" ? figure(value, column) : `${value ?? absent}`);
  const header = unit ? [title, unit] : title.split(" "), cells = rows.slice(0, 500).map((row) => written(row[index + 1]));
  const width = Math.max(6.3 * longest(header) + 40, 7.2 * (longest(cells) + 3 * column.summed) + 20);
  return {
    colId: `${index}`, headerName: unit ? `${title}\n${unit}` : title, cellDataType: false, wrapHeaderText: true,
    minWidth: Math.min(width, 170), flex: Math.min(width, 600),
    editable: ({ node }) => editable && !node.rowPinned,
    valueGetter: ({ data }) => data.cells[index],
    valueFormatter: ({ value, node }) => (node?.rowPinned && value === null ? "" : written(value)),
    getQuickFilterText: ({ value }) => (value === null ? "" : folded(written(value))),
    cellClass: [editable ? "editable" : "computed", ...(numeric ? ["ag-right-aligned-cell"] : [])],
    cellClassRules: {
      absent: ({ value }) => value === null,
      "in-range": ({ node }) => range.covers(node, index),
    },
    ...(numeric
      ? { filter: "agNumberColumnFilter", headerClass: "ag-right-aligned-header" }
      : {
        filter: "agTextColumnFilter", filterParams: { textFormatter: (text) => text && folded(text) },
        comparator: (one, other) => `${one ?? ""}`.localeCompare(other ?? "", undefined, { numeric: true }),
      }),
    ...(choices.length && { cellEditor: "agSelectCellEditor", cellEditorParams: { values: choices } }),
  };
}

export default {
  template: '<div class="data-table" role="region" :aria-label="label"></div>',
  props: { label: String },
  mounted() {
    this.columns = [];
    this.range = new CellRange(this);
    this.api = Ag.createGrid(this.$el, {
      theme, readOnlyEdit: true, animateRows: false, stopEditingWhenCellsLoseFocus: true, rowData: [],
      enterNavigatesVerticallyAfterEdit: true, suppressMovableColumns: true, suppressScrollOnNewData: true,
      scrollbarWidth: 15, alwaysShowVerticalScroll: true, // or a bar that overlays or comes late covers the last figures
      rowSelection: { mode: "multiRow", checkboxes: false, headerCheckbox: false, enableClickSelection: false },
      getRowId: ({ data }) => (data.id === undefined ? "total" : `row ${data.id}`),
      quickFilterParser: (text) => folded(text).toUpperCase().split(" "),
      // Tab leaves the table, and the arrow keys move within it.
      tabToNextCell: ({ editing, nextCellPosition }) => (editing && nextCellPosition) || false,
      tabToNextHeader: () => false,
      onCellEditRequest: ({ data, column, newValue }) =>
        this.$emit("edit", { row: data.id, column: +column.getId(), text: `${newValue ?? ""}` }),
      onModelUpdated: () => {
        this.range.dropHidden();
        this.addUp();
        this.count();
      },
      ...this.range.gridOptions(),
    });
  },
  beforeUnmount() {
    this.range.destroy();
    this.api.destroy();
  },
  methods: {
    fill(columns, rows) {
      // Another table starts afresh. The same one keeps its order and filters.
      const keys = JSON.stringify(columns.map(({ key }) => key)), changed = JSON.stringify(columns) !== JSON.stringify(this.columns);
      if (keys !== this.keys) this.api.updateGridOptions({ rowData: [], columnDefs: [] });
      Object.assign(this, { keys, columns });
      if (changed) this.api.setGridOption("columnDefs", columns.map((each, index) => definition(each, index, rows, this.range)));
      // Rows that are the same stay the same objects, so that a cell being typed in is left alone.
      this.api.setGridOption("rowData", rows.map(([id, ...cells]) => {
        const old = this.api.getRowNode(`row ${id}`)?.data;
        return old?.cells.every((cell, index) => cell === cells[index]) ? old : { id, cells };
      }));
      this.addUp();
      this.count();
    },
    /** The rows' nodes, as they are filtered and sorted. */
    shown() {
      const nodes = [];
      this.api.forEachNodeAfterFilterAndSort((node) => nodes.push(node));
      return nodes;
    },
    sum(nodes, index) {
      return +nodes.reduce((sum, { data }) => sum + data.cells[index], 0).toPrecision(12); // a copy shows every digit
    },
    addUp() {
      const nodes = this.shown();
      const cells = this.columns.map(({ summed }, index) => (summed ? this.sum(nodes, index) : index ? null : "Total"));
      const total = this.columns.some(({ summed, editable }) => summed || editable) ? [{ cells }] : [];
      if (JSON.stringify(total) !== this.total) this.api.setGridOption("pinnedBottomRowData", total);
      this.total = JSON.stringify(total);
    },
    /** The sum is of the first column in the range that adds up, or else of the table's first. */
    count() {
      const nodes = this.api.getSelectedNodes(), summed = [...this.range.columns(), ...this.columns.keys()];
      const index = summed.find((each) => this.columns[each]?.summed), column = this.columns[index];
      const sum = column && nodes.length ? `${column.title} ${figure(this.sum(nodes, index), column)} ${column.unit}` : "";
      this.$emit("count", { shown: this.api.getDisplayedRowCount(), selected: nodes.length, sum });
    },
    filter(text) {
      this.api.setGridOption("quickFilterText", text);
    },
    /** What is selected is always in sight, so a filter that hides it is lifted. */
    select(ids) {
      const nodes = ids.map((id) => this.api.getRowNode(`row ${id}`)).filter(Boolean);
      if (nodes.some((node) => !node.displayed)) {
        this.api.setFilterModel(null);
        this.filter("");
        this.$emit("unfiltered", {});
      }
      this.range.selectRows(nodes);
      if (nodes[0]) this.api.ensureNodeVisible(nodes[0]);
    },
  },
};
