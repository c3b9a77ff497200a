// A table on AG Grid. It changes nothing itself: an edit is a request, and the server answers with new rows.
import * as Ag from "nicegui-aggrid";

Ag.ModuleRegistry.registerModules([Ag.AllCommunityModule]);
const theme = Ag.themeQuartz.withParams({
  fontFamily: "inherit", fontSize: 13, headerFontSize: 12, spacing: 5, rowHeight: 27, headerHeight: 30,
  wrapperBorder: false, wrapperBorderRadius: 0, accentColor: "#1f5c8b", foregroundColor: "#22303c",
  headerBackgroundColor: "#f7f8f9", selectedRowBackgroundColor: "#fff3c4", columnBorder: { color: "#eef0f2" },
});
const figure = (value, places) => (places === null ? `${+value.toPrecision(12)}` : value.toFixed(places));

function definition({ title, numeric, places, absent, editable, choices }, index) {
  return {
    colId: `${index}`, headerName: title, editable, cellDataType: false, flex: 1,
    minWidth: Math.min(220, Math.max(numeric ? 90 : 110, 6.4 * title.length + 48)),
    valueGetter: ({ data }) => data.cells[index],
    cellClass: [editable ? "editable" : "computed", ...(numeric ? ["ag-right-aligned-cell"] : [])],
    filter: numeric ? "agNumberColumnFilter" : "agTextColumnFilter",
    ...(numeric
      ? {
        headerClass: "ag-right-aligned-header",
        valueFormatter: ({ value }) => (typeof value === "number" ? figure(value, places) : value ?? absent),
        cellClassRules: { absent: ({ value }) => value === null },
      }
      : { comparator: new Intl.Collator(undefined, { numeric: true }).compare }),
    ...(choices.length && { cellEditor: "agSelectCellEditor", cellEditorParams: { values: choices } }),
  };
}

export default {
  template: '<div class="data-table" role="region" :aria-label="label"></div>',
  props: { label: String },
  mounted() {
    this.api = Ag.createGrid(this.$el, {
      theme, readOnlyEdit: true, animateRows: false, stopEditingWhenCellsLoseFocus: true, rowData: [],
      enterNavigatesVerticallyAfterEdit: true, suppressDragLeaveHidesColumns: true, suppressScrollOnNewData: true,
      scrollbarWidth: 15, // also where scroll bars overlay, since one would cover the last column's figures
      rowSelection: { mode: "multiRow", checkboxes: false, headerCheckbox: false, enableClickSelection: true },
      getRowId: ({ data }) => `row ${data.id}`,
      // Tab leaves the table, and the arrow keys move within it.
      tabToNextCell: ({ editing, nextCellPosition }) => (editing && nextCellPosition) || false,
      tabToNextHeader: () => false,
      onCellEditRequest: ({ data, column, newValue }) =>
        this.$emit("edit", { row: data.id, column: +column.getId(), text: `${newValue ?? ""}` }),
      onSelectionChanged: ({ source }) => {
        if (["api", "apiSelectAll", "rowDataChanged"].includes(source)) return;
        this.$emit("pick", { rows: this.api.getSelectedRows().map((row) => row.id) });
      },
      onModelUpdated: ({ api }) => this.$emit("count", { shown: api.getDisplayedRowCount() }),
    });
  },
  beforeUnmount() {
    this.api.destroy();
  },
  methods: {
    fill(columns, rows) {
      // Another table starts afresh. The same one keeps its order and filters.
      const keys = JSON.stringify(columns.map(({ key }) => key));
      if (keys !== this.keys) this.api.updateGridOptions({ rowData: [], columnDefs: [] });
      if (JSON.stringify(columns) !== this.columns) this.api.setGridOption("columnDefs", columns.map(definition));
      Object.assign(this, { keys, columns: JSON.stringify(columns) });
      // Rows that are the same stay the same objects, so that a cell being typed in is left alone.
      this.api.setGridOption("rowData", rows.map(([id, ...cells]) => {
        const old = this.api.getRowNode(`row ${id}`)?.data;
        return old?.cells.every((cell, index) => cell === cells[index]) ? old : { id, cells };
      }));
    },
    filter(text) {
      this.api.setGridOption("quickFilterText", text);
    },
    select(ids) {
      const nodes = ids.map((id) => this.api.getRowNode(`row ${id}`)).filter(Boolean);
      this.api.deselectAll();
      this.api.setNodesSelected({ nodes, newValue: true });
      if (nodes[0]?.displayed) this.api.ensureNodeVisible(nodes[0]);
    },
  },
};
