// What Dash puts on the page before our scripts run. None of it ships with types.
declare var React: any;
declare var ReactDOM: any;
declare var dash_clientside: any;
declare var dash_component_api: any;
