import './parts.css';
import './simulation.css';
import './explorer.css';
import './panels.css';
import './lineage.css';
import './curation.css';
import './field.css';
