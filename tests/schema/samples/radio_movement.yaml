radio: {movement: walk.ns_movements}
