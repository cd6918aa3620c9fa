// What the app knows about the server's services. It opens no socket, so tests can share it.
import type { ClientService } from '@feathersjs/feathers'
import { associateGet, type CreatePiniaClientConfig, type ServiceInstance } from 'feathers-pinia-kit'
import type { Attachment } from '../shared/attachments'
import type { Order, Supplier } from '../shared/orders'
import type { User } from '../shared/users'

type OrderWithSupplier = Order & { readonly supplier: Supplier | null }
export type OrderRecord = ServiceInstance<OrderWithSupplier>

export interface Services {
  users: ClientService<User>
  suppliers: ClientService<Supplier>
  orders: ClientService<OrderWithSupplier>
  attachments: ClientService<Attachment, { orderId: number; name: string; content: File }> & {
    download(data: { id: number }): Promise<{ content: ArrayBuffer }>
  }
}

export const services = {
  orders: {
    setupInstance: (order) =>
      associateGet(order, 'supplier', { Model: 'suppliers', getId: ({ supplierId }) => supplierId }),
  },
  // The suppliers of a page of orders come in one request.
  suppliers: { batchGets: true },
} satisfies CreatePiniaClientConfig['services']
