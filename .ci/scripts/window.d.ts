// What Dash puts on the page before our scripts run. None of it ships with types.
declare var React: any;
declare var ReactDOM: any;
declare var DashRenderer: any;
declare var dash_ag_grid: any;
declare var dash_clientside: any;
declare var dash_component_api: any;

// The widgets, which main.mjs puts where Dash looks for them.
declare var hopplan: Record<string, any>;
